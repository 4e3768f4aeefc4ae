"""What the page needs besides its own files."""

from fastapi import APIRouter

router = APIRouter()
